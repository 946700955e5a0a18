//! The arena of one batch's checkers.

use bumpalo::Bump;

/// Address space that is set aside at once. Only what is used takes memory.
const RESERVED_BYTES: usize = 64 << 20;

/// A batch of fewer nodes would not fill one huge page.
const LARGE_NODES: usize = 5_000;

/// Huge pages spare the kernel most page faults. They are not used for the whole heap, which has too many gaps for them.
/// An arena has none, since it fills from one end.
pub fn for_nodes(nodes: usize) -> Bump {
    if !cfg!(target_os = "linux") || nodes < LARGE_NODES {
        return Bump::new();
    }
    Bump::try_with_capacity(RESERVED_BYTES).inspect(ask_for_huge_pages).unwrap_or_default()
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(arena: &Bump) {
    const HUGE_PAGE: usize = 2 << 20;
    // The arena fills downwards from here.
    let top = std::ptr::from_mut(arena.alloc(0_u8));
    let start = (top.addr() - arena.chunk_capacity()).next_multiple_of(HUGE_PAGE);
    let length = (top.addr() / HUGE_PAGE * HUGE_PAGE).saturating_sub(start);
    // SAFETY: the range lies within the arena's chunk, and this advice changes neither its contents nor its access.
    _ = unsafe { rustix::mm::madvise(top.with_addr(start).cast(), length, rustix::mm::Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &Bump) {}
