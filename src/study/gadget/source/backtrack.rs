//! Depth-first search on an explicit stack, so that a large source cannot overflow the call stack.

use crate::Stop;

/// The search was stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// A partial solution that grows and shrinks by one choice at a time.
pub(super) trait Partial {
    /// The ways to go on, best first; none at a dead end. `None` if the solution is complete and wanted.
    fn choices(&mut self) -> Option<Vec<usize>>;
    fn push(&mut self, choice: usize);
    /// Takes back the last choice.
    fn pop(&mut self);
}

/// Whether `partial` can be completed. If so it is left complete.
pub(super) fn complete(partial: &mut impl Partial, stop: &Stop) -> Result<bool, Stopped> {
    complete_within(partial, u64::MAX, stop)
}

/// As [`complete`], but it also stops after so many choices.
pub(super) fn complete_within(partial: &mut impl Partial, steps: u64, stop: &Stop) -> Result<bool, Stopped> {
    let mut untried = Vec::new();
    for _ in (0..steps).take_while(|_| !stop.is_set()) {
        let Some(choices) = partial.choices() else { return Ok(true) };
        let mut choices = choices.into_iter();
        let choice = loop {
            if let Some(choice) = choices.next() {
                break choice;
            }
            let Some(earlier) = untried.pop() else { return Ok(false) };
            choices = earlier;
            partial.pop();
        };
        untried.push(choices);
        partial.push(choice);
    }
    Err(Stopped)
}

/// The choices of the first complete solution, for a problem whose state is just the choices made so far.
/// `next` is as [`Partial::choices`].
pub(super) fn first_completion(
    next: impl Fn(&[usize]) -> Option<Vec<usize>>,
    stop: &Stop,
) -> Result<Option<Vec<usize>>, Stopped> {
    struct Made<F>(Vec<usize>, F);

    impl<F: Fn(&[usize]) -> Option<Vec<usize>>> Partial for Made<F> {
        fn choices(&mut self) -> Option<Vec<usize>> {
            self.1(&self.0)
        }

        fn push(&mut self, choice: usize) {
            self.0.push(choice);
        }

        fn pop(&mut self) {
            self.0.pop();
        }
    }

    let mut made = Made(Vec::new(), next);
    Ok(complete(&mut made, stop)?.then_some(made.0))
}
