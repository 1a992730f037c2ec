//! Writes the inputs that the fuzz targets start from, under the directory given.

use std::path::PathBuf;

use sha2::{Digest, Sha256};

fn main() -> std::io::Result<()> {
    let corpus = PathBuf::from(std::env::args_os().nth(1).expect("the corpus directory"));
    // Bytes that run out describe trivial systems, so the structured targets start from long ones.
    let noise = |seed: u8| (0..8).flat_map(|block| Sha256::digest([seed, block])).collect();
    for target in ["differential", "forgery", "lazy_solver", "bytes"] {
        let seeds = match target {
            "bytes" => bireach_tests::fuzz::seeds(),
            _ => (0..100).map(noise).collect(),
        };
        std::fs::create_dir_all(corpus.join(target))?;
        for (number, seed) in seeds.iter().enumerate() {
            std::fs::write(corpus.join(target).join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}
