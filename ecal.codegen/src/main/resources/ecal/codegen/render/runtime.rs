/// What every generated struct needs. A message must lie at a multiple of 8, as eCAL's payloads do.
#[allow(dead_code)]
pub mod ecal {
    use core::marker::PhantomData;
    use core::mem::{align_of, size_of};

    const _: () = assert!(cfg!(target_endian = "little"), "eCAL structs are little-endian");
    const MAX_MESSAGE: usize = i32::MAX as usize;

    /// A type in a message.
    ///
    /// # Safety
    /// It has no implicit padding, and every bit pattern is a value.
    pub unsafe trait Plain: Copy {
        /// Whether a field at any depth has a variable length.
        const HAS_DATA: bool = false;

        /// Whether the variable fields of the value at an offset lie within the message.
        fn check(_checker: &mut Checker<'_>, _base: usize) -> bool {
            true
        }
    }

    macro_rules! plain {
        ($($number:ty)*) => { $(unsafe impl Plain for $number {})* };
    }
    plain!(i8 u8 i16 u16 i32 u32 i64 u64 f32 f64);

    unsafe impl<T: Plain, const N: usize> Plain for [T; N] {
        const HAS_DATA: bool = T::HAS_DATA;

        fn check(checker: &mut Checker<'_>, base: usize) -> bool {
            checker.each::<T>(base, N)
        }
    }

    /// An array of up to `MAX` elements, which follow the struct.
    #[repr(C)]
    #[derive(Clone, Copy, Debug)]
    pub struct Span<T, const MAX: usize> {
        offset: u32,
        count: u32,
        elements: PhantomData<T>,
    }

    impl<T: Plain, const MAX: usize> Span<T, MAX> {
        /// The elements, without a copy. They are empty unless `message` is the one that this came from.
        pub fn get(self, message: &[u8]) -> &[T] {
            slice(message, self.offset as usize, self.count as usize).unwrap_or(&[])
        }
    }

    unsafe impl<T: Plain, const MAX: usize> Plain for Span<T, MAX> {
        const HAS_DATA: bool = true;

        fn check(checker: &mut Checker<'_>, base: usize) -> bool {
            matches!(checker.claim(base, MAX, size_of::<T>(), 0), Some((start, count)) if checker.each::<T>(start, count))
        }
    }

    /// Up to `MAX` bytes of UTF-8, which follow the struct.
    #[repr(transparent)]
    #[derive(Clone, Copy, Debug)]
    pub struct Text<const MAX: usize>(Span<u8, MAX>);

    impl<const MAX: usize> Text<MAX> {
        /// The text, which is copied only to replace invalid UTF-8.
        pub fn get(self, message: &[u8]) -> std::borrow::Cow<'_, str> {
            text(self.0.get(message))
        }
    }

    unsafe impl<const MAX: usize> Plain for Text<MAX> {
        const HAS_DATA: bool = true;

        fn check(checker: &mut Checker<'_>, base: usize) -> bool {
            matches!(checker.claim(base, MAX, 1, 1), Some((start, count)) if count == 0 || checker.message[start + count] == 0)
        }
    }

    /// The text of a fixed string, up to its first zero.
    pub fn text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next().unwrap_or(&[]))
    }

    /// A message, and how many of its bytes no variable field has claimed yet.
    pub struct Checker<'a> {
        message: &'a [u8],
        fixed_size: usize,
        unclaimed: usize,
    }

    impl Checker<'_> {
        fn each<T: Plain>(&mut self, start: usize, count: usize) -> bool {
            !T::HAS_DATA || (0..count).all(|i| T::check(self, start + i * size_of::<T>()))
        }

        fn claim(&mut self, slot: usize, max: usize, element_size: usize, terminator: usize) -> Option<(usize, usize)> {
            let word = |at: usize| Some(u32::from_le_bytes(self.message.get(at..at + 4)?.try_into().ok()?) as usize);
            let (start, count) = (word(slot)?, word(slot + 4)?);
            if count == 0 || count > max {
                return (count == 0).then_some((0, 0));
            }
            let size = count * element_size + terminator;
            self.unclaimed = self.unclaimed.checked_sub(size)?;
            (start >= self.fixed_size && start % 8 == 0 && start <= self.message.len() - size).then_some((start, count))
        }
    }

    /// The struct at the start of a message, unless the message is misaligned, has the wrong size, or lies.
    pub fn view<T: Plain>(message: &[u8], extensible: bool) -> Option<&T> {
        let unclaimed = message.len().checked_sub(size_of::<T>())?;
        let mut checker = Checker { message, fixed_size: size_of::<T>(), unclaimed };
        let aligned = !T::HAS_DATA || message.as_ptr() as usize % 8 == 0;
        let sized = unclaimed == 0 || T::HAS_DATA || extensible;
        slice(message, 0, 1).filter(|_| aligned && sized && T::check(&mut checker, 0))?.first()
    }

    /// Whether the announced version differs only by more fields in its outermost struct, enum constants and maxima.
    pub fn accepts(own: &str, announced: &str) -> bool {
        let without_maxima = |text: &str| {
            let parts: Vec<&str> = text.split("[<=").map(|part| part.trim_start_matches(char::is_numeric)).collect();
            parts.join("[<=")
        };
        let (own, announced) = (&without_maxima(own), &without_maxima(announced));
        let fields = |text: &str| Some(text.rsplit_once("\nstruct ")?.1.split_once('\n')?.1.to_owned());
        let starts: Vec<usize> = own.match_indices('\n').map(|(at, _)| at)
            .filter(|at| own[*at..].starts_with("\nenum ") || own[*at..].starts_with("\nstruct "))
            .collect();
        let known = |part: &str| [' ', '\n'].iter().any(|end| announced.contains(&format!("{part}{end}")));
        matches!((fields(own), fields(announced)), (Some(own), Some(other)) if other.starts_with(&own))
            && starts.windows(2).all(|pair| known(&own[pair[0]..pair[1]]))
    }

    /// Collects the data of variable fields, and then puts the struct before it.
    pub struct Builder<T> {
        message: Vec<u8>,
        root: PhantomData<T>,
    }

    impl<T: Plain> Default for Builder<T> {
        fn default() -> Self {
            let size = if T::HAS_DATA { size_of::<T>().next_multiple_of(8) } else { size_of::<T>() };
            Self { message: vec![0; size], root: PhantomData }
        }
    }

    impl<T: Plain> Builder<T> {
        /// The value for a variable array, unless there are too many elements.
        pub fn array<E: Plain, const MAX: usize>(&mut self, elements: &[E]) -> Option<Span<E, MAX>> {
            self.append(elements, 0)
        }

        /// The value for a variable string, unless the text is too long or has a NUL character.
        pub fn text<const MAX: usize>(&mut self, text: &str) -> Option<Text<MAX>> {
            if text.contains('\0') { None } else { self.append(text.as_bytes(), 1).map(Text) }
        }

        /// The message.
        pub fn finish(mut self, value: &T) -> Vec<u8> {
            self.message[..size_of::<T>()].copy_from_slice(bytes(core::slice::from_ref(value)));
            self.message
        }

        fn append<E: Plain, const MAX: usize>(&mut self, elements: &[E], terminator: usize) -> Option<Span<E, MAX>> {
            let start = self.message.len();
            let end = (start + bytes(elements).len() + terminator).next_multiple_of(8);
            if elements.is_empty() {
                return Some(Span { offset: 0, count: 0, elements: PhantomData });
            }
            if elements.len() > MAX || end > MAX_MESSAGE {
                return None;
            }
            self.message.extend_from_slice(bytes(elements));
            self.message.resize(end, 0);
            Some(Span { offset: start as u32, count: elements.len() as u32, elements: PhantomData })
        }
    }

    /// The value whose bytes are all zero.
    pub fn zero<T: Plain>() -> T {
        // SAFETY: Every bit pattern is a value of a Plain type.
        unsafe { core::mem::zeroed() }
    }

    fn bytes<T: Plain>(values: &[T]) -> &[u8] {
        // SAFETY: A Plain type has no uninitialized bytes.
        unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), core::mem::size_of_val(values)) }
    }

    fn slice<T: Plain>(message: &[u8], start: usize, count: usize) -> Option<&[T]> {
        let bytes = message.get(start..start.checked_add(count.checked_mul(size_of::<T>())?)?)?;
        // SAFETY: The bytes are in bounds and aligned, and every bit pattern is a value of a Plain type.
        (bytes.as_ptr() as usize % align_of::<T>() == 0)
            .then(|| unsafe { core::slice::from_raw_parts(bytes.as_ptr().cast(), count) })
    }
}
