//! Which actions of a step an observer witnesses.
//!
//! That follows from the *setting* of the picture outside it: the values that `witnesses` clauses read. Many pictures
//! share one.

use smallvec::SmallVec;

use super::actions::NumberedActions;
use super::caches::{ListId, SettingId};
use super::engine::Engine;
use super::pictures::PictureId;
use super::sight::SightKey;
use super::step::GraphStep;
use crate::belief::views::Allowance;
use crate::task::Group;

impl Engine {
    /// Those of the `listed` actions that the observer of `inside` witnesses, in the outer picture `before` them.
    #[inline]
    pub(super) fn witnessed(
        &mut self,
        step: &GraphStep<'_>,
        actions: &NumberedActions,
        (before, listed): (PictureId, ListId),
        inside: &SightKey,
    ) -> ListId {
        let known = self.caches.setting_of.get(before.index());
        let key = (known.unwrap_or_else(|| self.new_setting(before)), listed);
        self.caches.witnessed.get(key, inside.number).unwrap_or_else(|| {
            let witnessed =
                self.find_witnessed(step, actions, (before, listed), inside.link.observer);
            self.caches.witnessed.insert(key, inside.number, witnessed);
            witnessed
        })
    }

    #[inline(never)]
    fn new_setting(&mut self, picture: PictureId) -> SettingId {
        let (words, values) = (&mut self.long_words, self.pictures.stored_bits(picture));
        words.clear();
        // Past a limit on nesting, the variables that pictures share have no values either.
        words.push((self.pictures.allowance(picture) == Allowance::Spent).into());
        words.extend(self.tables.setting.iter().map(|&slot| values[slot]));
        let id = self.caches.settings.intern(words);
        self.caches.setting_of.insert(picture.index(), id);
        id
    }

    #[inline(never)]
    fn find_witnessed(
        &mut self,
        &step: &GraphStep<'_>,
        actions: &NumberedActions,
        (before, listed): (PictureId, ListId),
        observer: Group,
    ) -> ListId {
        self.with_draft(before, step.previous_time(), |this, before| {
            let is_witnessed = |&own: &u32| {
                step.witnesses(observer, actions.get(step, own), &before.values).is_true()
            };
            match this.caches.lists.get(listed) {
                [only] if is_witnessed(only) => listed,
                [_] => 0,
                several => {
                    let numbers: SmallVec<[_; 8]> =
                        several.iter().copied().filter(is_witnessed).collect();
                    this.list_of(numbers.into_iter())
                }
            }
        })
    }
}
