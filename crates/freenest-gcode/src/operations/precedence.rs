//! What each operation must follow.

use super::{Operation, Stage};

/// `hosts` has, for each part, the one that it lies inside.
pub fn link(operations: &mut [Operation], hosts: &[Option<usize>]) {
    // For each part: the pockets in it, all that does not free it, and the cuts that free the parts inside it.
    let mut pockets = vec![Vec::new(); hosts.len()];
    let mut own_work = vec![Vec::new(); hosts.len()];
    let mut inner_parts = vec![Vec::new(); hosts.len()];
    for (index, operation) in operations.iter().enumerate() {
        if operation.makes_floor {
            pockets[operation.part].push(index);
        }
        if !operation.frees_part {
            own_work[operation.part].push(index);
        } else if let Some(host) = hosts[operation.part] {
            inner_parts[host].push(index);
        }
    }

    for index in 0..operations.len() {
        let Operation { part, settings, stage, frees_part, .. } = operations[index];
        let mut follows = pockets[part].clone();
        follows.retain(|&pocket| operations[pocket].settings.depth == settings.floor);
        if stage == Stage::Free {
            follows.extend(&inner_parts[part]);
        }
        if frees_part {
            follows.extend(&own_work[part]);
        }
        operations[index].follows.extend(follows);
    }
}
