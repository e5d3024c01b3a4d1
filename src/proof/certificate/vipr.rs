//! Writes a certificate in VIPR format 1.0.
//!
//! Each part of the file begins with its length, so the parts wait in temporary files until they are counted.
//! Constraints are numbered in order, the derived after the stated. A variable's lower bound follows the
//! constraints of its section, and those of the shared variables come last.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};

use super::duals::{Duals, SharedPrices};
use super::solution::Amounts;
use crate::error::{Error, Result};
use crate::number::Rational;
use crate::proof::horizon::Valuation;
use crate::proof::program::{KEY, PlainProgram, Quantity, Requirement, Segment};
use crate::proof::record::TreeNode;

const BUFFER_BYTES: usize = 1 << 16;

/// The prices of one leaf.
pub(super) struct Leaf<'a> {
    pub shared: SharedPrices,
    pub of_row: Box<dyn Fn(usize) -> Option<Valuation> + 'a>,
}

/// The values of the shared variables, and of those of each row.
pub(super) struct Witness<'a> {
    pub shared: Amounts,
    pub of_row: Box<dyn Fn(usize) -> Amounts + 'a>,
}

/// What is proved, and by what.
pub(super) struct Argument<'a> {
    pub program: PlainProgram<'a>,
    /// A solution, and the objective that it earns at least.
    pub earned: Option<(Witness<'a>, Rational)>,
    /// The bound that the leaves prove. With none and a tree, there is no solution.
    pub bound: Option<Rational>,
    /// A step of which the objective is a multiple, and the bound rounded to it.
    pub rounded: Option<(Rational, Rational)>,
    /// Empty if nothing is proved of other solutions.
    pub tree: &'a [TreeNode],
    pub leaf: &'a dyn Fn(&TreeNode) -> Leaf<'a>,
}

/// Text that waits, and how many items it has.
struct PendingText {
    file: BufWriter<File>,
    count: usize,
}

impl PendingText {
    fn new() -> Result<Self> {
        Ok(Self {
            file: BufWriter::with_capacity(BUFFER_BYTES, tempfile::tempfile()?),
            count: 0,
        })
    }

    fn push(&mut self, item: std::fmt::Arguments<'_>) -> Result<usize> {
        self.file.write_fmt(item)?;
        self.count += 1;
        Ok(self.count - 1)
    }

    /// One entry of a sparse vector.
    fn entry(&mut self, index: usize, value: &Rational) -> Result<()> {
        self.count += usize::from(!value.is_zero());
        if value.is_zero() {
            Ok(())
        } else {
            write_entry(&mut self.file, index, value)
        }
    }

    /// Copies the items, and starts afresh.
    fn drain(&mut self, out: &mut (impl Write + ?Sized)) -> Result<()> {
        self.file.rewind()?;
        std::io::copy(self.file.get_mut(), out)?;
        self.file.rewind()?;
        self.count = 0;
        Ok(self.file.get_mut().set_len(0)?)
    }
}

/// Entries are most of the file, so short numbers are written without the formatter.
fn write_entry(out: &mut impl Write, index: usize, value: &Rational) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    out.write_all(b" ")?;
    out.write_all(digits.format(index).as_bytes())?;
    let Some((top, bottom)) = value.small() else {
        return Ok(write!(out, " {value}")?);
    };
    out.write_all(b" ")?;
    out.write_all(digits.format(top).as_bytes())?;
    if bottom != 1 {
        out.write_all(b"/")?;
        out.write_all(digits.format(bottom).as_bytes())?;
    }
    Ok(())
}

/// The program, as the first pass over it states it.
struct StatedProgram {
    names: PendingText,
    objective: PendingText,
    constraints: PendingText,
    solution: PendingText,
}

impl StatedProgram {
    fn add_variables(
        &mut self,
        program: &PlainProgram<'_>,
        section: &Segment,
        values: Option<&Amounts>,
    ) -> Result<()> {
        for (number, (variable, objective)) in (section.first..).zip(&section.variables) {
            self.names.push(format_args!(
                "{}\n",
                program.variable_name(*variable, section.row)
            ))?;
            self.objective.entry(number, objective)?;
            values
                .and_then(|values| values.get(variable))
                .map_or(Ok(()), |value| self.solution.entry(number, value))?;
        }
        Ok(())
    }

    fn add_lower_bounds(&mut self, program: &PlainProgram<'_>, section: &Segment) -> Result<()> {
        for (number, (variable, _)) in (section.first..).zip(&section.variables) {
            if let Some(least) = program.least(*variable) {
                self.constraints
                    .push(format_args!("b{number} G {least} 1 {number} 1\n"))?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        program: &PlainProgram<'_>,
        section: &Segment,
        point: Option<&Witness<'_>>,
    ) -> Result<()> {
        let values = point
            .zip(section.row)
            .map(|(point, row)| (point.of_row)(row));
        self.add_variables(program, section, values.as_ref())?;
        for constraint in &section.constraints {
            let sense = if constraint.is_equation {
                'E'
            } else if constraint.is_floor() {
                'G'
            } else {
                'L'
            };
            let name = program.line_name(constraint.line, section.row);
            self.constraints.push(format_args!(
                "{name} {sense} {} {}",
                constraint.bound,
                constraint.terms.len()
            ))?;
            for (variable, factor) in &constraint.terms {
                write_entry(&mut self.constraints.file, *variable, factor)?;
            }
            self.constraints.file.write_all(b"\n")?;
        }
        self.add_lower_bounds(
            program,
            if section.row.is_some() {
                section
            } else {
                &program.shared
            },
        )
    }
}

/// For each investment, the constraints that bound it from below and from above, where the tree has tightened them.
type Assumed = Vec<[Option<usize>; 2]>;

struct Deriver<'d, 'a> {
    argument: &'d Argument<'a>,
    /// Until the first pass has filled it.
    unstated: bool,
    stated: StatedProgram,
    multipliers: PendingText,
    derived: PendingText,
}

impl Deriver<'_, '_> {
    /// One pass over the program. The first states it, and any with a leaf gathers that leaf's multipliers.
    fn pass(&mut self, leaf: Option<(&Leaf<'_>, &Assumed)>) -> Result<()> {
        let Self {
            argument: Argument {
                program, earned, ..
            },
            stated,
            multipliers,
            ..
        } = self;
        let is_first = std::mem::take(&mut self.unstated);
        let point = earned.as_ref().map(|(point, _)| point);
        if is_first {
            stated.add_variables(program, &program.shared, point.map(|point| &point.shared))?;
        }

        let mut duals =
            leaf.map(|(leaf, assumed)| (Duals::new(program, &leaf.shared), leaf, assumed));
        let mut next = 0;
        program.each_section(|section| {
            if is_first {
                stated.add(program, section, point)?;
            }
            let Some((duals, leaf, assumed)) = &mut duals else {
                return Ok(());
            };
            let is_negated = program.maximises() && !leaf.shared.is_farkas;
            let mut add = |number: usize, multiplier: &Rational| {
                if is_negated {
                    multipliers.entry(number, &-multiplier)
                } else {
                    multipliers.entry(number, multiplier)
                }
            };

            let valuation = section.row.and_then(&leaf.of_row);
            let mut mosts = vec![None; assumed.len()];
            for (constraint, multiplier) in section
                .constraints
                .iter()
                .zip(duals.of_section(section, valuation.as_ref()))
            {
                if let Requirement::Most(investment) = constraint.line {
                    mosts[investment] = Some(next);
                }
                add(next, &multiplier)?;
                next += 1;
            }

            let (bounded, reduced) = if section.row.is_some() {
                (section, &duals.own)
            } else {
                (&program.shared, &duals.shared)
            };
            for ((variable, _), reduced) in bounded.variables.iter().zip(reduced) {
                let least = program.least(*variable).map(|_| next);
                next += usize::from(least.is_some());
                let [below, above] = match *variable {
                    Quantity::Built(at) => [assumed[at][0].or(least), assumed[at][1].or(mosts[at])],
                    _ => [least, None],
                };
                if !reduced.is_zero() {
                    let bound = if reduced.is_positive() { below } else { above };
                    add(
                        bound.ok_or_else(|| {
                            Error::unproved(
                                "the prices are not feasible in the dual of the plain program",
                            )
                        })?,
                        reduced,
                    )?;
                }
            }
            Ok(())
        })
    }

    /// Adds a derived constraint, and returns its number.
    fn derive(&mut self, line: std::fmt::Arguments<'_>) -> Result<usize> {
        let number = self.stated.constraints.count + self.derived.count;
        self.derived.push(format_args!("d{number} {line}"))?;
        Ok(number)
    }

    /// The bound on the objective, or else the absurdity 0 >= 1.
    fn claim(&self, is_absurd: bool) -> String {
        match self.argument.bound.as_ref().filter(|_| !is_absurd) {
            Some(bound) => format!(
                "{} {bound} OBJ",
                if self.argument.program.maximises() {
                    'L'
                } else {
                    'G'
                }
            ),
            None => "G 1 0".into(),
        }
    }

    fn leaf(&mut self, node: &TreeNode, assumed: &Assumed) -> Result<usize> {
        let leaf = (self.argument.leaf)(node);
        self.pass(Some((&leaf, assumed)))?;
        let (claim, count) = (self.claim(leaf.shared.is_farkas), self.multipliers.count);
        let number = self.derive(format_args!("{claim} {{ lin {count}"))?;
        self.multipliers.drain(&mut self.derived.file)?;
        self.derived.file.write_all(b" } -1\n")?;
        Ok(number)
    }

    /// The tree is listed depth first, the lower side before the upper. Returns the number of its root's claim.
    fn tree(&mut self) -> Result<usize> {
        /// A branch that is not closed: its two assumptions, the box of its upper side, and the claim of its lower.
        type OpenBranch = ([usize; 2], Assumed, Option<usize>);

        let Argument { program, tree, .. } = self.argument;
        let mut assumed = vec![[None; 2]; program.investments().len()];
        let mut open: Vec<OpenBranch> = Vec::new();
        let mut last = 0;
        for node in *tree {
            if let TreeNode::Branch(investment, most) = node {
                // An assumption needs a number, so the program must be counted first.
                if self.unstated {
                    self.pass(None)?;
                }
                let variable = program.built(*investment);
                let below = self.derive(format_args!("L {most} 1 {variable} 1 {{ asm }} -1\n"))?;
                let above = self.derive(format_args!(
                    "G {} 1 {variable} 1 {{ asm }} -1\n",
                    most + Rational::ONE
                ))?;
                let mut upper_side = assumed.clone();
                (assumed[*investment][1], upper_side[*investment][0]) = (Some(below), Some(above));
                open.push(([below, above], upper_side, None));
                continue;
            }

            last = self.leaf(node, &assumed)?;
            while let Some(([below, above], _, Some(lower_side))) =
                open.pop_if(|branch| branch.2.is_some())
            {
                let claim = self.claim(false);
                last = self.derive(format_args!(
                    "{claim} {{ uns {lower_side} {below} {last} {above} }} -1\n"
                ))?;
            }
            if let Some((_, upper_side, lower_side)) = open.last_mut() {
                (assumed, *lower_side) = (std::mem::take(upper_side), Some(last));
            }
        }
        Ok(last)
    }

    /// The objective over `step` is a whole number, so its bound may be rounded up.
    fn round(&mut self, root: usize, (step, bound): &(Rational, Rational)) -> Result<()> {
        let program = &self.argument.program;
        let costs = program
            .investments()
            .iter()
            .enumerate()
            .filter(|(_, own)| own.cost().is_positive());
        let terms: Vec<_> = costs
            .map(|(at, own)| format!("{} {}", program.built(at), own.cost() / step))
            .collect();
        let (count, terms, inverse) = (terms.len(), terms.join(" "), Rational::ONE / step);
        let whole = self.derive(format_args!(
            "G {} {count} {terms} {{ rnd 1 {root} {inverse} }} -1\n",
            bound / step
        ))?;
        self.derive(format_args!(
            "G {bound} OBJ {{ lin 1 {whole} {step} }} -1\n"
        ))
        .map(drop)
    }
}

pub(super) fn write(out: &mut dyn Write, argument: &Argument<'_>) -> Result<()> {
    let Argument {
        program,
        earned,
        bound,
        rounded,
        tree,
        ..
    } = argument;
    let stated = StatedProgram {
        names: PendingText::new()?,
        objective: PendingText::new()?,
        constraints: PendingText::new()?,
        solution: PendingText::new()?,
    };
    let mut deriver = Deriver {
        argument,
        unstated: true,
        stated,
        multipliers: PendingText::new()?,
        derived: PendingText::new()?,
    };
    let root = if tree.is_empty() {
        deriver.pass(None).map(|()| 0)
    } else {
        deriver.tree()
    }?;
    rounded
        .iter()
        .try_for_each(|rounded| deriver.round(root, rounded))?;
    let Deriver {
        stated:
            StatedProgram {
                mut names,
                mut objective,
                mut constraints,
                mut solution,
            },
        mut derived,
        ..
    } = deriver;

    for comment in KEY.map(String::from).into_iter().chain(program.numbers()) {
        writeln!(out, "% {comment}")?;
    }
    writeln!(out, "VER 1.0\nVAR {}", names.count)?;
    names.drain(out)?;
    let shared = program.shared.variables.iter().enumerate();
    let whole: Vec<_> = shared
        .filter(|(_, (variable, _))| program.is_whole(*variable))
        .map(|(number, _)| number.to_string())
        .collect();
    let sense = if program.maximises() { "max" } else { "min" };
    write!(
        out,
        "INT {}\n{}\nOBJ {sense}\n{}",
        whole.len(),
        whole.join(" "),
        objective.count
    )?;
    objective.drain(out)?;
    writeln!(out, "\nCON {} 0", constraints.count)?;
    constraints.drain(out)?;

    let proved = rounded.as_ref().map(|(_, bound)| bound).or(bound.as_ref());
    let mut range = [proved, earned.as_ref().map(|(_, value)| value)];
    if program.maximises() {
        range.reverse();
    }
    let end = |side: usize, open: &str| range[side].map_or(open.into(), Rational::to_string);
    match bound.is_none() && !tree.is_empty() {
        true => writeln!(out, "RTP infeas"),
        false => writeln!(out, "RTP range {} {}", end(0, "-inf"), end(1, "inf")),
    }?;

    match earned {
        Some(_) => write!(out, "SOL 1\nresult {}", solution.count),
        None => write!(out, "SOL 0"),
    }?;
    solution.drain(out)?;
    writeln!(out, "\nDER {}", derived.count)?;
    derived.drain(out)
}
