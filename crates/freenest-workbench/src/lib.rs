//! The workbench of `freenest open`: one page, served to this computer alone. The page draws and takes input. Every
//! rule is `freenest-job`'s.

mod folder;
mod guard;
mod job_text;
mod refusal;
mod routes;
mod search;
mod session;
mod view;

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

/// The JSON Schema of every answer that the page reads. `page/types.d.ts` is made from it.
#[doc(hidden)]
pub fn page_schema() -> serde_json::Value {
    let mut generator = schemars::generate::SchemaSettings::default().for_serialize().into_generator();
    generator.subschema_for::<view::SessionView>();
    generator.subschema_for::<view::SearchView>();
    generator.subschema_for::<freenest_job::draft::Toolpath>();
    generator.take_definitions(true).into()
}

/// A workbench that is listening.
pub struct Workbench {
    listener: TcpListener,
    guard: guard::Guard,
    session: session::Session,
}

impl Workbench {
    /// Opens a job file, an output folder, or a folder for a new job. Port 0 takes any free one.
    pub fn open(path: &Path, port: u16) -> Result<Workbench, Box<dyn std::error::Error>> {
        let session = session::Session::open(path)?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .map_err(|cause| format!("cannot listen on port {port}: {cause}; --port 0 takes any free one"))?;
        let guard = guard::Guard::new(listener.local_addr()?.port())?;
        Ok(Workbench { listener, guard, session })
    }

    /// The page's address, which holds its secret.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// Serves until the process ends.
    pub fn serve(self) -> std::io::Result<()> {
        self.listener.set_nonblocking(true)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async {
            axum::serve(tokio::net::TcpListener::from_std(self.listener)?, routes::all(self.session, self.guard)).await
        })
    }
}
