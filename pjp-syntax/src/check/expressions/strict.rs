//! Reading a condition as the world does: a belief that is unknown counts against it.

use pjp_runtime::{Comparison, Truth};

use crate::model::{Formula, Term};

/// Makes `formula` false wherever only an unknown `believes`, `knows` or `sees` keeps it from being
/// true. Where it was true it stays so.
pub(crate) fn make_strict(formula: &mut Formula) {
    settle(formula, Truth::False);
}

/// Takes each unknown operator for the value `against`, or for its opposite under a `not`.
fn settle(formula: &mut Formula, against: Truth) {
    match formula {
        Formula::Modal(..) | Formula::SeesVariable(..) => {
            let operator = std::mem::replace(formula, Formula::Constant(against));
            *formula = Formula::Map(Box::new(operator), [Truth::False, against, Truth::True]);
        }
        Formula::Not(inner) => settle(inner, !against),
        Formula::ForAll(_, inner) | Formula::Exists(_, inner) => settle(inner, against),
        Formula::And(parts) | Formula::Or(parts) => {
            for part in parts {
                settle(part, against);
            }
        }
        // A derived name with a computed argument is a formula inside its bindings.
        Formula::Compare { op: Comparison::Equal, operands, .. } => {
            if let [Term::Let(_, inner), Term::Number(1.0)] = &mut **operands {
                settle_bound(inner, against);
            }
        }
        _ => {}
    }
}

fn settle_bound(term: &mut Term, against: Truth) {
    match term {
        Term::Let(_, inner) => settle_bound(inner, against),
        Term::Select(formula, [Some(0.0), None, Some(1.0)]) => settle(formula, against),
        _ => {}
    }
}
