//! `uncoded`: each packet that some demander lacks, once.

use super::{Scheme, Sink};
use crate::bits::{UserSet, Users, with_user_words};
use crate::error::Result;
use crate::model::{Instance, Size};
use crate::random::Seed;

pub(super) struct Uncoded;

impl Scheme for Uncoded {
    fn name(&self) -> String {
        "uncoded".into()
    }

    fn deliver(&self, instance: &Instance, _: Seed, sink: &mut Sink) -> Result<()> {
        missing_packets(instance).into_iter().for_each(|packet| sink.send([packet as usize]));
        Ok(())
    }

    fn working_memory(&self, size: Size) -> Result<u64> {
        Ok(16 * size.demanded())
    }
}

/// The packets that some demander lacks, ascending.
pub(super) fn missing_packets(instance: &Instance) -> Vec<u32> {
    let mut missing = Vec::new();
    with_user_words!(instance.size().users, W => {
        let demanded = instance.demanded_files::<Users<W>>();
        for (&file, &demanders) in demanded.files.iter().zip(&demanded.demanders) {
            let lacked = instance.packets_with_cachers(file).filter(|&(_, cachers)| !(demanders - cachers).is_empty());
            missing.extend(lacked.map(|(packet, _)| packet as u32));
        }
    });
    missing
}
