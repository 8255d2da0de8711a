//! The bundled model, loaded and made ready for the evaluator.

use crate::Result;
use crate::class_file::Writer;
use clockstep_books::{Checker, Error, World};
use clockstep_eval::Program;
use clockstep_kernel::Func;

pub struct Model {
    pub(crate) world: World,
    pub(crate) program: Program,
    pub(crate) writer: Writer,
}

impl Model {
    pub fn load(checker: &Checker) -> Result<Model> {
        let mut session = checker.session()?;
        let reports = session
            .run_text("JVM", r#"(include-book "jvm/launcher" :dir :clockstep) (in-package "JVM")"#);
        reports.into_iter().find_map(|report| report.error).map_or(Ok(()), Err)?;
        let world = session.world().clone();
        let mut model =
            Model { program: world.program().clone(), writer: Writer::new(world.package()), world };
        let listed = model.world.constant(model.world.package().intern("*MEMOIZED*")).cloned();
        for name in listed.iter().flat_map(|list| list.iter()).filter_map(|name| name.as_symbol()) {
            if !model.program.memoize(model.function(name.name())?) {
                return Err(Error::new(format!(
                    "the model's function {} cannot be memoized",
                    name.name()
                )));
            }
        }
        Ok(model)
    }

    pub(crate) fn function(&self, name: &str) -> Result<Func> {
        let name = self.world.package().intern(name);
        self.world
            .function(name)
            .map(|function| function.func)
            .ok_or_else(|| self.world.unknown("function", name))
    }
}
