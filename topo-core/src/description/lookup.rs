//! Search by name in a const, where there are no traits, iterators or formatting.

macro_rules! by_name {
    ($items:expr, $name:expr, $noun:literal) => {{
        let mut rest = $items;
        while let [item, tail @ ..] = rest {
            if lookup::equal(item.name, $name) {
                return item;
            }
            rest = tail;
        }
        lookup::missing(concat!("the topology has no ", $noun, " called `"), $name)
    }};
}
pub(super) use by_name;

pub(super) const fn equal(left: &str, right: &str) -> bool {
    let (left, right) = (left.as_bytes(), right.as_bytes());
    if left.len() != right.len() {
        return false;
    }
    // Generated names differ at their end.
    let mut remaining = left.len();
    while remaining > 0 && left[remaining - 1] == right[remaining - 1] {
        remaining -= 1;
    }
    remaining == 0
}

#[track_caller]
pub(super) const fn missing(opening: &str, name: &str) -> ! {
    let mut buffer = [b'`'; 320];
    let length = opening.len() + name.len() + 1;
    if length <= buffer.len() {
        let (start, rest) = buffer.split_at_mut(opening.len());
        start.copy_from_slice(opening.as_bytes());
        rest.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
        if let Ok(message) = core::str::from_utf8(buffer.split_at(length).0) {
            panic!("{}", message);
        }
    }
    panic!("the topology has nothing of so long a name");
}
