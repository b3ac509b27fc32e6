//! The order in which Java 17's `HashSet<String>` gives back what was put into it.

use super::red_black_tree::RedBlackTree;

pub(super) const DEFAULT_CAPACITY: usize = 16;
/// A longer bucket becomes a tree, or in a small table makes it grow.
const LONGEST_LIST: usize = 8;
const SMALLEST_TABLE_WITH_TREES: usize = 64;
/// A tree that is split into a part this short becomes a list again.
const LONGEST_UNDONE_TREE: usize = 6;

/// The capacity of a set that is made as a copy of so many items.
pub(super) fn copy_capacity(items: usize) -> usize {
    (items * 4 / 3 + 1).max(DEFAULT_CAPACITY)
}

/// What a set that is made as a copy of `names` gives back.
pub(in crate::plan) fn copy_to_set<T: AsRef<str> + Clone>(names: &[T]) -> Vec<T> {
    let order = hash_order(copy_capacity(names.len()), (0..names.len()).collect(), |&name| names[name].as_ref());
    order.into_iter().map(|name| names[name].clone()).collect()
}

/// Puts `items` into a set of the given initial capacity, and reads them back. Repeated names are dropped.
pub(in crate::plan) fn hash_order<'a, T: Copy>(capacity: usize, items: Vec<T>, name: impl Fn(&T) -> &'a str) -> Vec<T> {
    let keys: Vec<HashedName<'_>> = items.iter().map(|item| (hash(name(item)), name(item))).collect();
    let mut set = Set { keys: &keys, buckets: vec![Bucket::default(); capacity.next_power_of_two()], size: 0 };
    (0..items.len()).for_each(|position| set.insert(position));
    set.buckets.iter().flat_map(|bucket| &bucket.list).map(|&position| items[position]).collect()
}

type HashedName<'a> = (i32, &'a str);

fn hash(name: &str) -> i32 {
    let code = name.encode_utf16().fold(0_u32, |code, unit| code.wrapping_mul(31).wrapping_add(unit.into()));
    (code ^ (code >> 16)).cast_signed()
}

struct Set<'a> {
    keys: &'a [HashedName<'a>],
    buckets: Vec<Bucket>,
    size: usize,
}

/// It is read along its list, which a tree reorders: its root is kept first, and an entry follows its parent.
#[derive(Clone, Default)]
struct Bucket {
    list: Vec<usize>,
    tree: Option<RedBlackTree>,
}

impl Set<'_> {
    fn index(&self, entry: usize) -> usize {
        self.keys[entry].0.cast_unsigned() as usize & (self.buckets.len() - 1)
    }

    fn insert(&mut self, entry: usize) {
        let (keys, index, capacity) = (self.keys, self.index(entry), self.buckets.len());
        let bucket = &mut self.buckets[index];
        if bucket.list.iter().any(|&other| keys[other] == keys[entry]) {
            return;
        }
        if let Some(tree) = &mut bucket.tree {
            let parent = tree.insert(entry, |other| keys[entry] < keys[other]);
            let place = bucket.list.iter().position(|&other| Some(other) == parent).map_or(0, |parent| parent + 1);
            bucket.list.insert(place, entry);
            bucket.put_root_first();
        } else {
            bucket.list.push(entry);
            match bucket.list.len() {
                ..=LONGEST_LIST => {}
                _ if capacity < SMALLEST_TABLE_WITH_TREES => self.grow(),
                _ => bucket.treeify(keys),
            }
        }
        self.size += 1;
        if self.size > self.buckets.len() * 3 / 4 {
            self.grow();
        }
    }

    fn grow(&mut self) {
        let capacity = self.buckets.len();
        self.buckets.resize(2 * capacity, Bucket::default());
        for index in 0..capacity {
            let Bucket { list, mut tree } = std::mem::take(&mut self.buckets[index]);
            let (length, was_tree) = (list.len(), tree.is_some());
            for entry in list {
                let index = self.index(entry);
                self.buckets[index].list.push(entry);
            }
            for half in [index, index + capacity] {
                let half = &mut self.buckets[half];
                match half.list.len() {
                    ..=LONGEST_UNDONE_TREE => {}
                    whole if whole == length => half.tree = tree.take(),
                    _ if was_tree => half.treeify(self.keys),
                    _ => {}
                }
            }
        }
    }
}

impl Bucket {
    fn treeify(&mut self, keys: &[HashedName<'_>]) {
        let mut tree = RedBlackTree::default();
        for &entry in &self.list {
            tree.insert(entry, |other| keys[entry] < keys[other]);
        }
        self.tree = Some(tree);
        self.put_root_first();
    }

    fn put_root_first(&mut self) {
        let root = self.tree.as_ref().and_then(RedBlackTree::root);
        if let Some(place) = self.list.iter().position(|&entry| Some(entry) == root) {
            self.list[..=place].rotate_right(1);
        }
    }
}
