//! Limits on what a certificate may cost, and the meter that enforces them.

use std::cell::Cell;

use bireach_certificates::{Integer, ReadLimits};

use crate::rejection::{Checked, require};

/// How much a check may cost. Beyond a limit the certificate is rejected.
#[derive(Clone, Debug, clap::Parser)]
#[command(next_help_heading = "Limits")]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the certificate, and in the instance; more than 4 GiB is never accepted
    #[arg(long, value_name = "N", default_value_t = 1 << 30)]
    pub max_input: u64,
    /// Depth of stack(…) in the storage expression
    #[arg(long, value_name = "N", default_value_t = ReadLimits::default().nesting)]
    pub max_nesting: usize,
    /// Bits in an exponent, or in both operands of a multiplication or division
    #[arg(long, value_name = "N", default_value_t = ReadLimits::default().integer_bits)]
    pub max_integer_bits: u64,
    /// Effects in the value of a step, while it is computed
    #[arg(long, value_name = "N", default_value_t = 1 << 21)]
    pub max_value_length: usize,
    /// Rewriting steps towards one normal form
    #[arg(long, value_name = "N", default_value_t = 1 << 20)]
    pub max_rewrites: u64,
    /// Operations on machine words, roughly, beyond 200 for each byte of input
    #[arg(long, value_name = "N", default_value_t = 1 << 30)]
    pub max_work: u64,
    /// Bytes in each collection of computed values, beyond 16 for each byte of input
    #[arg(long, value_name = "N", default_value_t = 1 << 28)]
    pub max_memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        clap::Parser::parse_from(["defaults"])
    }
}

/// What is left to spend on one certificate.
pub(crate) struct Meter<'a> {
    pub(crate) limits: &'a Limits,
    work: Cell<u64>,
    memory: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limits: &'a Limits, input_bytes: u64) -> Self {
        let work = Cell::new(limits.max_work.saturating_add(200 * input_bytes));
        Meter { limits, work, memory: limits.max_memory.saturating_add(16 * input_bytes) }
    }

    pub(crate) fn spend(&self, work: u64) -> Checked {
        require!(work <= self.work.get(), "limit.work", "the limit --max-work is exceeded");
        self.work.set(self.work.get() - work);
        Ok(())
    }

    /// Pays for copying, comparing or summing these integers, and returns how many bytes they take
    /// with the entries that hold them. In a sum, each may cost as much as the longest.
    pub(crate) fn touch<'i>(&self, integers: impl Iterator<Item = &'i Integer>) -> Checked<u64> {
        let (mut count, mut words, mut longest) = (0, 0, 0);
        for size in integers.map(|integer| 3 + integer.limbs()) {
            (count, words, longest) = (count + 1, words + size, size.max(longest));
        }
        self.spend(1 + count * longest)?;
        self.hold(8 * words)?;
        Ok(8 * words)
    }

    /// Allows one growing structure to have reached this size.
    pub(crate) fn hold(&self, bytes: u64) -> Checked {
        require!(bytes <= self.memory, "limit.memory", "the limit --max-memory is exceeded");
        Ok(())
    }

    /// Pays for a multiplication or a division.
    pub(crate) fn afford(&self, a: &Integer, b: &Integer) -> Checked {
        let fits = 64 * (a.limbs() + b.limbs() - 2) <= self.limits.max_integer_bits;
        require!(fits, "limit.integer", "the limit --max-integer-bits is exceeded");
        self.spend(a.limbs() + b.limbs() + a.limbs() * b.limbs() / 4)
    }

    pub(crate) fn times(&self, a: &Integer, b: &Integer) -> Checked<Integer> {
        self.afford(a, b)?;
        Ok(a * b)
    }
}
