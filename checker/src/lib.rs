//! The checker for certificates of bidirected reachability. It follows `docs/specification.md`,
//! and names each failed condition as the specification does.
//!
//! ```
//! use bireach_checker::{Limits, check};
//!
//! let rejection = check(b"", None, &Limits::default()).unwrap_err();
//! assert_eq!(rejection.condition(), "decode");
//! ```

mod lattice;
mod limits;
mod model;
mod partition;
mod rejection;
mod runs;
mod value;
mod verified;
mod word;

use bireach_certificates::{Answer, Certificate, Instance, Query, ReadLimits, Text, sha256_hex};

pub use limits::Limits;
use limits::Meter;
use model::ValidModel;
pub use partition::Partition;
pub use rejection::Rejection;
use rejection::{Checked, lookup, require};
use runs::Runs;
pub use verified::{Verdict, Verified};

/// Checks a certificate, in either encoding, against the bytes of a `.valence` file, or against
/// the instance that it embeds if there are none.
pub fn check(
    certificate: &[u8],
    instance: Option<&[u8]>,
    limits: &Limits,
) -> Result<Verified, Rejection> {
    let sizes = [certificate.len() as u64, instance.map_or(0, |bytes| bytes.len() as u64)];
    let small = sizes.iter().all(|&size| size <= limits.max_input);
    require!(small, "limit.input", "the limit --max-input is exceeded");
    let meter = Meter::new(limits, sizes[0] + sizes[1]);
    let mut certificate =
        Certificate::decode(certificate).map_err(|e| Rejection::new("decode", e))?;
    let text = bind_instance(&mut certificate, instance)?;
    let instance = read_instance(&text, &certificate.queries, limits)?;
    let addressed = certificate.answers.len() == instance.queries.len();
    require!(addressed, "answers.count", "there is not one answer for each query");

    let runs = Runs::check(&instance, &certificate.steps, &meter)?;
    let mut models = Vec::new();
    for (number, model) in certificate.models.iter().enumerate() {
        models
            .push(ValidModel::check(&instance, model, &meter).map_err(|r| r.at("model", number))?);
    }
    let mut verdicts = Vec::new();
    for (number, (query, answer)) in instance.queries.iter().zip(&certificate.answers).enumerate() {
        verdicts
            .push(check_answer(query, answer, &runs, &models).map_err(|r| r.at("query", number))?);
    }
    let partition =
        instance.asks_all.then(|| Partition::new(&instance, &runs.listed, &models, &meter));
    let partition = partition.transpose()?;
    Ok(Verified { instance, text, sha256: certificate.instance_sha256.0, verdicts, partition })
}

/// The text that the certificate is about. Every text at hand must have the certificate's digest.
fn bind_instance(certificate: &mut Certificate, given: Option<&[u8]>) -> Checked<String> {
    let given = given.map(|bytes| String::from_utf8(bytes.to_vec())).transpose().map_err(|_| {
        Rejection::new("instance.read", "it is not UTF-8; `bireach-solve convert` makes it so")
    })?;
    let embedded = certificate.instance.take().map(|Text(text)| text);
    for (text, which) in [(&given, "given"), (&embedded, "embedded")] {
        let matches = |text: &String| sha256_hex(text.as_bytes()) == certificate.instance_sha256.0;
        require!(
            text.iter().all(matches),
            "instance.digest",
            "the {which} instance has another digest"
        );
    }
    given
        .or(embedded)
        .ok_or(Rejection::new("instance.detached", "the certificate needs --instance"))
}

fn read_instance(text: &str, further_queries: &[Text], limits: &Limits) -> Checked<Instance> {
    let limits = ReadLimits { nesting: limits.max_nesting, integer_bits: limits.max_integer_bits };
    let unreadable = |error| Rejection::new("instance.read", error);
    let mut instance = Instance::read(text, limits).map_err(unreadable)?;
    for (number, Text(query)) in further_queries.iter().enumerate() {
        instance.add_query(query, limits).map_err(|e| unreadable(e).at("further query", number))?;
    }
    instance.asks_all |= instance.queries.is_empty();
    Ok(instance)
}

fn check_answer(
    query: &Query,
    answer: &Answer,
    runs: &Runs,
    models: &[ValidModel],
) -> Checked<Verdict> {
    match answer {
        Answer::Unknown => Ok(Verdict::Unknown),
        Answer::Reachable(number) => {
            let run = runs.step(*number)?;
            let connects = (run.from, run.to) == (query.from.point, query.to.point);
            require!(connects, "reachable.ends", "step {number} does not join the query's points");
            require!(run.is_neutral(), "reachable.neutral", "step {number} is not neutral");
            Ok(Verdict::Reachable)
        }
        Answer::Unreachable(refutation) => {
            lookup(models, refutation.model, "model")?.check_refutation(query, refutation)?;
            Ok(Verdict::Unreachable)
        }
    }
}
