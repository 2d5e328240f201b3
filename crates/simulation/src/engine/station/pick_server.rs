//! The policy that picks a server for a customer who arrives, or tries again from the orbit.

use super::Station;
use crate::engine::world::World;

impl<const EXTRAS: bool> Station<EXTRAS> {
    /// Takes the idle server that a customer of this class gets, having waited so long, if there is one.
    /// Outside [groups](super::groups) the servers are alike and serve every class, so any will do.
    #[inline(always)]
    pub(super) fn pick_server(
        &mut self,
        world: &mut World,
        class: u16,
        waited: f64,
    ) -> Option<u32> {
        if self.has_groups() {
            return self.pick_place(world, class, waited);
        }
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
