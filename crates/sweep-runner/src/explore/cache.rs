//! Values that are kept for later questions, within a bound on their memory.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Cache<Key, Value> {
    most_bytes: usize,
    shelf: Mutex<Shelf<Key, Value>>,
}

struct Shelf<Key, Value> {
    entries: HashMap<Key, Entry<Value>>,
    bytes: usize,
    /// Counts every use of an entry.
    clock: u64,
}

struct Entry<Value> {
    value: Arc<Value>,
    bytes: usize,
    last_use: u64,
}

impl<Key: Eq + Hash, Value> Cache<Key, Value> {
    pub fn new(most_bytes: usize) -> Self {
        let shelf = Shelf { entries: HashMap::new(), bytes: 0, clock: 0 };
        Self { most_bytes, shelf: Mutex::new(shelf) }
    }

    pub fn get(&self, key: &Key) -> Option<Arc<Value>> {
        let shelf = &mut *self.shelf();
        let entry = shelf.entries.get_mut(key)?;
        shelf.clock += 1;
        entry.last_use = shelf.clock;
        Some(entry.value.clone())
    }

    /// `bytes` is the size of `value`.
    pub fn insert(&self, key: Key, value: Arc<Value>, bytes: usize) {
        let shelf = &mut *self.shelf();
        shelf.clock += 1;
        let replaced = shelf.entries.insert(key, Entry { value, bytes, last_use: shelf.clock });
        shelf.bytes = shelf.bytes + bytes - replaced.map_or(0, |entry| entry.bytes);
        while shelf.bytes > self.most_bytes {
            shelf.drop_oldest_eighth();
        }
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf<Key, Value>> {
        self.shelf.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<Key, Value> Shelf<Key, Value> {
    fn drop_oldest_eighth(&mut self) {
        let mut uses: Vec<u64> = self.entries.values().map(|entry| entry.last_use).collect();
        uses.sort_unstable();
        let last_dropped = uses[uses.len() / 8];
        self.entries.retain(|_, entry| entry.last_use > last_dropped);
        self.bytes = self.entries.values().map(|entry| entry.bytes).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_what_is_in_use_and_stays_within_its_bound() {
        let cache = Cache::new(1000);
        for key in 0..500 {
            cache.insert(key, Arc::new(key), 10);
            assert_eq!(cache.get(&0).as_deref(), Some(&0));
        }
        let kept = (0..500).filter(|key| cache.get(key).is_some()).count();
        assert!((80..=100).contains(&kept) && cache.get(&499).is_some(), "{kept}");

        cache.insert(500, Arc::new(500), 1001);
        assert!(cache.get(&500).is_none());
    }
}
