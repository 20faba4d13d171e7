//! Names by which an operator can tell parts apart.

use super::requests::Request;
use crate::{Job, files, wording};
use std::collections::{HashMap, HashSet};

/// Something that may tell one request from another of its name.
type Distinction<'a> = &'a dyn Fn(&Request) -> Option<String>;

/// A name for each request. Rows of a list that share one get what tells them apart: `Side (Base 600)`.
pub(super) fn of(job: &Job, requests: &[Request]) -> Vec<String> {
    let size =
        |request: &Request| request.keys.size.map(|sides| sides.map(|side| job.keys.units.format(side)).join("x"));
    let distinctions: [Distinction; 7] = [
        &|request| request.keys.assembly.clone(),
        &|request| Some(files::stem(&request.listed.as_ref()?.list)),
        &|request| request.keys.material.clone(),
        &|request| size(request).or(request.path.as_deref().map(files::stem)),
        &|request| request.keys.thickness.map(|thickness| format!("{} thick", job.keys.units.format(thickness))),
        &|request| request.listed.as_ref()?.row.position.clone(),
        &|request| Some(format!("line {}", request.listed.as_ref()?.row.line)),
    ];
    let base_name = |request: &Request| {
        let given = request.keys.name.as_deref().map(wording::sanitize).filter(|name| !name.is_empty());
        given
            .or(request.path.as_deref().map(|path| wording::sanitize(&files::stem(path))))
            .or(size(request))
            .unwrap_or_default()
    };
    let names: Vec<String> = requests.iter().map(base_name).collect();
    let mut added = vec![Vec::<String>::new(); requests.len()];
    for distinction in distinctions {
        let mut by_name: HashMap<(&str, &[String]), Vec<usize>> = HashMap::new();
        for index in (0..requests.len()).filter(|&index| requests[index].listed.is_some()) {
            by_name.entry((&names[index], &added[index])).or_default().push(index);
        }
        let differ = |group: &Vec<usize>| {
            group.len() > 1
                && group.iter().map(|&index| distinction(&requests[index])).collect::<HashSet<_>>().len() > 1
        };
        let ambiguous: Vec<usize> = by_name.into_values().filter(differ).flatten().collect();
        for index in ambiguous {
            added[index].extend(distinction(&requests[index]));
        }
    }
    let full_name = |(name, added): (String, Vec<String>)| {
        if added.is_empty() { name } else { wording::sanitize(&format!("{name} ({})", added.join(", "))) }
    };
    names.into_iter().zip(added).map(full_name).collect()
}

/// The names given out, each with the last number that was added to it.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    pub fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.clone()).and_modify(|number| *number += 1).or_default();
            name = format!("{wanted}-{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
