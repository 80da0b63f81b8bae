//! Finds out quickly whether any other packet's label holds a set of users.

use crate::bits::{AlignedWords, Lane, UserSet, Words, bitset};

type Line = Words<8>;

/// For each user, a bitset of the labels that hold it.
pub(super) struct LabelIndex {
    lines: usize,
    holding: AlignedWords,
    labels: usize,
    users: Vec<u32>,
}

impl LabelIndex {
    #[inline(always)]
    pub(super) fn new<U: UserSet>(users: usize, labels: &[U]) -> Self {
        // An odd number keeps the users' rows out of each other's cache sets.
        let lines = labels.len().div_ceil(Line::BITS) | 1;
        let mut holding = AlignedWords::zeros(users * lines * Line::WORDS);
        for (word, labels) in labels.chunks(64).enumerate() {
            U::transpose(labels, users, |user, bits| holding[user * lines * Line::WORDS + word] = bits);
        }
        Self { lines, holding, labels: labels.len(), users: Vec::new() }
    }

    /// Whether any label but number `own` holds all of `users`.
    #[inline(always)]
    pub(super) fn another_holds(&mut self, users: impl UserSet, own: usize) -> bool {
        bitset::list_members(users.words(), 0, &mut self.users);
        for line in 0..self.lines {
            let mut labels = Line::below(self.labels, line) & !Line::only(own, line);
            // Asking after every user would be mispredicted.
            for users in self.users.chunks(8) {
                for &user in users {
                    labels = labels & Line::read(&self.holding, user as usize * self.lines + line);
                }
                if labels.is_empty() {
                    break;
                }
            }
            if !labels.is_empty() {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Users;
    use crate::random::Seed;

    #[test]
    fn it_agrees_with_reading_every_label() {
        let rng = &mut Seed::new(1).stream("labels");
        let labels: Vec<_> = (0..1100).map(|_| Users([0; 4].map(|_| rng.word()))).collect();
        let (mut index, mut held) = (LabelIndex::new(256, &labels), 0);
        for (own, label) in labels.iter().enumerate() {
            let users: Users<4> = bitset::members(&label.0).take(8 + own % 5).collect();
            let holds = |other: usize| other != own && (users - labels[other]).is_empty();
            assert_eq!(index.another_holds(users, own), (0..labels.len()).any(holds));
            held += usize::from(index.another_holds(users, own));
        }
        assert!((200..900).contains(&held), "both answers are exercised");
    }
}
