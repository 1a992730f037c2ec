//! Completions and man pages cover both commands.

#[allow(dead_code, reason = "only the declarations of the options are read")]
#[path = "../../checker/src/options.rs"]
mod checker_options;

use bireach_tests::commands::{repository, solve};
use clap::CommandFactory;
use clap_complete::Shell;

/// With `BIREACH_BLESS=1` this rewrites the files.
#[test]
fn the_checkers_files_follow_its_options() {
    let command = checker_options::Options::command;
    let mut page = Vec::new();
    clap_mangen::Man::new(command()).render(&mut page).unwrap();
    let mut files = vec![("1".to_owned(), page)];
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command(), "bireach-check", &mut script);
        files.push((shell.to_string(), script));
    }
    for (extension, generated) in files {
        let path = repository().join(format!("solver/share/bireach-check.{extension}"));
        if std::env::var_os("BIREACH_BLESS").is_some() {
            std::fs::write(&path, &generated).unwrap();
        }
        let current = std::fs::read(&path).unwrap() == generated;
        assert!(current, "{} is stale: run this test with BIREACH_BLESS=1", path.display());
    }
}

#[test]
fn completions_know_the_options_of_both_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(solve(&["completions", shell], "").text().contains("timeout"));
        assert!(solve(&["completions", shell, "bireach-check"], "").text().contains("expect"));
    }
}

#[test]
fn every_command_has_a_man_page() {
    let directory = tempfile::tempdir().unwrap();
    let pages = directory.path().join("man1");
    assert_eq!(solve(&["man", pages.to_str().unwrap()], "").status, 0);
    for (page, option) in [("solve", "detached"), ("solve-explain", "html"), ("check", "classes")] {
        let text = std::fs::read_to_string(pages.join(format!("bireach-{page}.1"))).unwrap();
        assert!(text.contains(".TH bireach") && text.contains(option), "{page}");
    }
}
