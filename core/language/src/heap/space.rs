//! A run of words that start as zeros, and cost nothing until they are written.
//!
//! On Linux it is mapped directly. It then goes back to the system as soon as it is dropped, and a large one
//! can ask for large pages, which saves a third of the time of a program whose data keeps growing.

use std::ops::{Deref, DerefMut};

use crate::base::platform::HAS_PAGING;

pub struct Space {
    #[cfg(target_os = "linux")]
    memory: memmap2::MmapMut,
    #[cfg(not(target_os = "linux"))]
    memory: Vec<u64>,
    /// The most words that it has held, as of the last collection that emptied it.
    pub written: usize,
}

impl Space {
    #[cfg(target_os = "linux")]
    pub fn new(words: usize) -> Space {
        const LARGE: usize = 16 << 20;
        let memory =
            memmap2::MmapMut::map_anon(words * size_of::<u64>()).expect("the system has memory to give");
        if memory.len() >= LARGE {
            // A system without large pages refuses, and that does no harm.
            let _ = memory.advise(memmap2::Advice::HugePage);
        }
        Space { memory, written: 0 }
    }

    #[cfg(not(target_os = "linux"))]
    pub fn new(words: usize) -> Space {
        Space { memory: vec![0; words], written: 0 }
    }

    /// Reads a word as indexing does, but skips the checks that the memory is fit to hold words.
    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        u64::from_ne_bytes(bytemuck::cast_slice::<_, u8>(&self.memory).as_chunks().0[index])
    }

    /// The words of memory that it takes.
    pub fn cost(&self) -> usize {
        if HAS_PAGING { self.written } else { self.len() }
    }

    /// A space of another size that starts with this one's first `kept` words.
    pub fn resized(&self, words: usize, kept: usize) -> Space {
        let mut space = Space::new(words);
        space[..kept].copy_from_slice(&self[..kept]);
        space
    }
}

impl Deref for Space {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        bytemuck::cast_slice(&self.memory)
    }
}

impl DerefMut for Space {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        bytemuck::cast_slice_mut(&mut self.memory)
    }
}
