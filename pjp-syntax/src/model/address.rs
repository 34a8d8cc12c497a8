//! Finding a variable from the objects in the slots, without a search.

use pjp_runtime::{FunctionId, Signature, VarId};

use super::object::Object;
use crate::limits::BOUND;

/// A variable's number as a linear function of up to three slots. It wraps on the way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Address {
    base: u32,
    slots: [u8; 3],
    strides: [u32; 3],
}

impl Address {
    /// `None` if the function is a sparse table, too many arguments are `?variables`, or the
    /// objects of their type are not numbered consecutively.
    pub fn of(signature: &Signature, function: FunctionId, arguments: &[Object]) -> Option<Self> {
        let function = Some(&signature.functions[function.index()])
            .filter(|function| function.entries.is_none())?;
        let mut address = Self { base: function.first.0, slots: [0; 3], strides: [0; 3] };
        let (mut stride, mut used) = (1_u32, 0);
        for (argument, &ty) in arguments.iter().zip(&function.parameters).rev() {
            let members = &signature.types[ty.index()];
            let (first, last) = (members.first()?.0, members.last()?.0);
            let position = match *argument {
                Object::Named(object) => members.binary_search(&object).ok()? as u32,
                Object::Bound { slot, .. } if ((last - first) as usize) < members.len() => {
                    *address.slots.get_mut(used)? = slot as u8;
                    address.strides[used] = stride;
                    used += 1;
                    first.wrapping_neg()
                }
                _ => return None,
            };
            address.base = address.base.wrapping_add(position.wrapping_mul(stride));
            stride = stride.wrapping_mul(members.len() as u32);
        }
        Some(address)
    }

    #[inline(always)]
    #[allow(clippy::inline_always, reason = "a call costs as much as its body")]
    pub fn resolve(&self, slots: &Slots) -> VarId {
        let step = |at: usize| {
            u32::from(slots[usize::from(self.slots[at]) % BOUND]).wrapping_mul(self.strides[at])
        };
        let rest = if self.strides[1] == 0 { 0 } else { step(1).wrapping_add(step(2)) };
        VarId(self.base.wrapping_add(step(0)).wrapping_add(rest))
    }
}

/// The object in each slot.
pub(crate) type Slots = [u16; BOUND];
