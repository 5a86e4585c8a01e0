//! What `qstat -f` prints of jobs, queues and the server.

use crate::cluster::qsub;
use crate::cluster::scheduler::{JobId, State};

/// The text of one job, queue or server: a line for each `name = value`.
pub struct Attributes(String);

impl Attributes {
    pub fn new(text: &str) -> Self {
        // A long line goes on in the next, after a tab.
        Self(text.replace("\n\t", ""))
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    /// A limit has a line for each user or group that it is for.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.lines().filter_map(move |line| line.trim().strip_prefix(name)?.strip_prefix(" = "))
    }
}

/// A plain job, an array, or one element of an array.
pub struct Listed {
    pub job: JobId,
    /// That of a plain job is 0, and an array has none.
    pub element: Option<usize>,
    pub name: String,
    letter: String,
    attributes: Attributes,
}

impl Listed {
    /// `None` if `listing` is not a list of jobs.
    pub fn all(listing: &str) -> Option<Vec<Self>> {
        let parse = |entry: &str| {
            let (job, element) = parse_id(entry.lines().next()?.trim())?;
            let attributes = Attributes::new(entry);
            let name = attributes.get("Job_Name")?.into();
            let letter = attributes.get("job_state")?.into();
            Some(Self { job, element, name, letter, attributes })
        };
        format!("\n{listing}").split("\nJob Id:").skip(1).map(parse).collect()
    }

    /// Whether its script has come to an end.
    pub fn is_over(&self) -> bool {
        ["E", "F", "X"].contains(&&*self.letter)
    }

    /// The jobs that it waits for. `depend` also lists those that wait for it, as `beforeany`.
    pub fn parents(&self) -> Vec<JobId> {
        let lists = self.attributes.get("depend").unwrap_or_default().split(',');
        let ids =
            lists.filter_map(|list| list.strip_prefix("afterany:")).flat_map(|ids| ids.split(':'));
        // Each is `7.server@host`, perhaps with a port.
        let ids = ids.filter_map(|id| Some(id.split_once('@')?.0));
        ids.filter_map(|id| Some(parse_id(id)?.0)).collect()
    }

    /// `None` if it has ended. `gone` is a job that it waits for, and that PBS no longer knows.
    pub fn state(&self, gone: Option<&JobId>) -> Option<State> {
        Some(match &*self.letter {
            "F" | "X" => return None,
            "E" => State::Completing,
            "R" => State::Started("running".into()),
            "S" | "U" => State::Suspended,
            "Q" | "H" | "W" | "T" => self.state_before_start(gone),
            other => State::Unknown(other.into()),
        })
    }

    /// The elements of a held array are `Q`, so only their `Hold_Types` tells. A dependency is a
    /// hold of the system's, `s`.
    fn state_before_start(&self, gone: Option<&JobId>) -> State {
        let holds = self.attributes.get("Hold_Types").unwrap_or("n");
        // A comment stays when it is no longer true, so each kind counts only in its own state.
        let comment = self.attributes.get("comment").unwrap_or_default();
        if holds.contains('u') {
            qsub::held_by_user(&self.job)
        } else if holds.contains(['o', 'p']) {
            qsub::held_by_site()
        } else if gone.is_some() && holds == "n" {
            // A dependency takes effect only when its job reaches an execution queue.
            State::Pending("in a routing queue".into())
        } else if let Some(parent) = gone {
            State::Held(format!("it waits for job {}, which is gone", parent.id))
        } else if !self.parents().is_empty() {
            State::AfterOthers
        } else if holds != "n" || self.letter == "H" {
            State::Held(if comment.is_empty() { "by the system" } else { comment }.into())
        } else if ["Not Running", "Can Never Run"].iter().any(|start| comment.starts_with(start)) {
            State::Pending(comment.into())
        } else {
            State::Pending(String::new())
        }
    }
}

/// Reads `7.server`, `7[].server` or `7[3].server`, into a job and its element as in [`Listed`].
pub fn parse_id(text: &str) -> Option<(JobId, Option<usize>)> {
    let (number, rest) = text.split_at(text.find(['[', '.']).unwrap_or(text.len()));
    let (suffix, element) = match rest.strip_prefix('[') {
        Some(rest) => rest
            .split_once(']')
            .map(|(element, server)| (format!("[]{server}"), element.parse().ok()))?,
        None => (rest.into(), Some(0)),
    };
    (!text.contains(' '))
        .then_some((JobId { id: number.parse().ok()?, cluster: None, suffix }, element))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The attributes are those that OpenPBS 23.06 gave such jobs.
    #[test]
    fn a_hold_is_told_from_a_dependency() {
        let after = "depend = afterany:3[].head@head:4.head@he\n\tad,beforeany:9.head@head";
        let before = "depend = beforeany:9.head@head";
        for (letter, holds, more, expected) in [
            ("H", "s", after, "pending (Dependency)"),
            ("Q", "s", after, "pending (Dependency)"),
            ("H", "su", after, "held (`qrls '7[].head'` releases it)"),
            ("H", "u", before, "held (`qrls '7[].head'` releases it)"),
            ("Q", "u", "", "held (`qrls '7[].head'` releases it)"),
            ("H", "o", before, "held (by the site)"),
            ("H", "s", before, "held (by the system)"),
            ("Q", "n", "comment = Job held by ann on Thu Dec 31", "pending"),
            ("R", "u", before, "running"),
            ("S", "n", "", "suspended"),
            ("Z", "n", "", "in the unknown state `Z`"),
        ] {
            let text = format!(
                "Job Id: 7[1].head\n    Job_Name = a\n    job_state = {letter}\n    Hold_Types = {holds}\n    {more}\n"
            );
            let listed = Listed::all(&text).unwrap().remove(0);
            assert_eq!(listed.state(None).unwrap().to_string(), expected, "{text}");
            let parents: Vec<String> = listed.parents().iter().map(JobId::to_string).collect();
            assert_eq!(parents.join(" "), if more == after { "3[].head 4.head" } else { "" });
        }
    }
}
