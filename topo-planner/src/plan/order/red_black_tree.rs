//! A red-black tree that only grows.
//!
//! When keys change between insertions, the place of a new one depends on the tree's shape. So the order of a Java
//! `TreeSet` takes the same textbook balancing to reproduce.

const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Default)]
pub(super) struct RedBlackTree {
    entries: Vec<TreeEntry>,
    root: Option<usize>,
}

#[derive(Clone)]
struct TreeEntry {
    item: usize,
    parent: Option<usize>,
    children: [Option<usize>; 2],
    red: bool,
}

impl RedBlackTree {
    /// Returns the item under which the new one was hung, before any balancing.
    pub fn insert(&mut self, item: usize, mut goes_before: impl FnMut(usize) -> bool) -> Option<usize> {
        let (mut parent, mut side, mut next) = (None, LEFT, self.root);
        while let Some(at) = next {
            side = if goes_before(self.entries[at].item) { LEFT } else { RIGHT };
            (parent, next) = (Some(at), self.entries[at].children[side]);
        }
        let added = self.entries.len();
        self.entries.push(TreeEntry { item, parent, children: [None; 2], red: true });
        self.attach(parent, side, Some(added));
        self.balance(added);
        parent.map(|parent| self.entries[parent].item)
    }

    pub fn root(&self) -> Option<usize> {
        self.root.map(|root| self.entries[root].item)
    }

    pub fn in_order(&self) -> Vec<usize> {
        let mut items = Vec::with_capacity(self.entries.len());
        let (mut above, mut next) = (Vec::new(), self.root);
        loop {
            while let Some(at) = next {
                above.push(at);
                next = self.entries[at].children[LEFT];
            }
            let Some(at) = above.pop() else { return items };
            items.push(self.entries[at].item);
            next = self.entries[at].children[RIGHT];
        }
    }

    fn balance(&mut self, mut at: usize) {
        while let Some(mut parent) = self.entries[at].parent.filter(|&parent| self.entries[parent].red)
            && let Some(grandparent) = self.entries[parent].parent
        {
            let side = self.side_of(parent);
            let uncle = self.entries[grandparent].children[1 - side];
            if let Some(uncle) = uncle.filter(|&uncle| self.entries[uncle].red) {
                self.entries[uncle].red = false;
                at = grandparent;
            } else {
                if self.side_of(at) != side {
                    self.lift(at);
                    std::mem::swap(&mut at, &mut parent);
                }
                self.lift(parent);
            }
            self.entries[parent].red = false;
            self.entries[grandparent].red = true;
        }
        if let Some(root) = self.root {
            self.entries[root].red = false;
        }
    }

    fn side_of(&self, at: usize) -> usize {
        let is_right = self.entries[at].parent.is_some_and(|parent| self.entries[parent].children[RIGHT] == Some(at));
        if is_right { RIGHT } else { LEFT }
    }

    /// Rotates an entry above its parent.
    fn lift(&mut self, at: usize) {
        let Some(parent) = self.entries[at].parent else { return };
        let (side, parent_side) = (self.side_of(at), self.side_of(parent));
        self.attach(self.entries[parent].parent, parent_side, Some(at));
        self.attach(Some(parent), side, self.entries[at].children[1 - side]);
        self.attach(Some(at), 1 - side, Some(parent));
    }

    fn attach(&mut self, parent: Option<usize>, side: usize, child: Option<usize>) {
        match parent {
            Some(parent) => self.entries[parent].children[side] = child,
            None => self.root = child,
        }
        if let Some(child) = child {
            self.entries[child].parent = parent;
        }
    }
}
