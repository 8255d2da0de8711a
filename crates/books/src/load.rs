//! Adding a checked book's effects to a world.

use crate::book::Book;
use crate::checker::lock;
use crate::digest::Digest;
use crate::inputs::Found;
use crate::{Error, Result, World};
use clockstep_kernel::{Package, with_stack};
use clockstep_world::Effect;
use std::collections::VecDeque;
use std::sync::Mutex;

/// How many worlds to remember.
const RECENT: usize = 16;

/// Most books begin by including another, so the worlds that such includes gave are kept for a
/// while. A chain of books then loads each link once.
#[derive(Default)]
pub(crate) struct Loader(Mutex<VecDeque<(Start, World)>>);

/// A book, and the packages that were all there was besides the prelude.
type Start = (Digest, Vec<Package>);

impl Loader {
    pub fn load(&self, world: &mut World, book: &Book) -> Result<()> {
        if world.has_run(&book.key) {
            return Ok(());
        }
        let start =
            world.is_pristine().then(|| (book.key, world.packages().iter().cloned().collect()));
        let known = lock(&self.0).iter().find(|it| Some(&it.0) == start.as_ref()).cloned();
        if let Some((_, known)) = known {
            world.adopt(known);
            return Ok(());
        }
        let defaults = std::mem::take(&mut world.defaults);
        world.tolerates_unknown_rules |= book.place.is_stand_in();
        self.apply(world, book, &book.effects, false)?;
        world.defaults = defaults;
        world.note_run(book.key);
        if let Some(start) = start {
            let mut recent = lock(&self.0);
            recent.truncate(RECENT - 1);
            recent.push_front((start, world.clone()));
        }
        Ok(())
    }

    /// A repeated `encapsulate` changes no theory or table again. Its definitions are applied all
    /// the same, since one form may have expanded in two ways.
    fn apply(
        &self,
        world: &mut World,
        book: &Book,
        effects: &[Effect],
        is_repeated: bool,
    ) -> Result<()> {
        for effect in effects {
            match effect {
                Effect::Setting(_) | Effect::Disable(_) if is_repeated => continue,
                Effect::Include(need) => match book.found.get(*need) {
                    Some(Found::Book(included)) => with_stack(|| self.load(world, included))?,
                    _ => return Err(Error::new("a compiled book names an include that it lacks")),
                },
                Effect::Encapsulate(forms, parts) => {
                    let is_repeated = is_repeated || forms.iter().any(|form| world.has_run(form));
                    with_stack(|| self.apply(world, book, parts, is_repeated))?;
                }
                _ => {}
            }
            world.apply(effect).map_err(|error| match effect.origin() {
                Some(origin) => error.or_at(|_| origin.location.clone()),
                None => error,
            })?;
        }
        Ok(())
    }
}
