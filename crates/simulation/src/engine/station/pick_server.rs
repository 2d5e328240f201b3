//! The policy that picks a server for a customer who arrives, or tries again from the orbit.

use super::Station;
use crate::engine::world::World;

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Takes the idle server that a customer of this class gets, if there is one. A station's
    /// servers are alike and serve every class, so any will do.
    #[inline(always)]
    pub(super) fn pick_server(&mut self, world: &mut World, _class: u16) -> Option<u32> {
        self.take_idle_server(world)
    }

    /// Takes any idle server, which must then be given a customer or be [released](Self::release).
    #[inline(always)]
    pub(super) fn take_idle_server(&mut self, world: &mut World) -> Option<u32> {
        self.servers.claim(world, |world| {
            if let Some(breakdowns) = &mut self.breakdowns {
                breakdowns.add_server(world);
            }
        })
    }
}
