//! The operations of the library. A method takes its receiver first, and checks it for null.
//! Positions in strings count `char`s. Elements and keys are equal as by `==`, with views seen
//! through, except that a `double` is compared by its bits, all NaNs as one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    /// `(String)`, to standard output.
    Print,
    PrintLine,
    /// `(String)`, to standard error.
    PrintError,
    /// `() -> String`, without the line end; empty at the end of input.
    ReadLine,
    /// `() -> boolean`: whether input remains.
    HasLine,
    /// `() -> long`, monotonic.
    NanoTime,
    /// `() -> long`, since 1970.
    CurrentTimeMillis,
    /// `(int)`: flushes and ends the process.
    Exit,
    /// `(Class) -> String`, such as `Atlas.Town`.
    ClassName,

    /// `(T[]) -> int`
    ArrayLength,

    /// `() -> List<T>`
    ListNew,
    /// `(list, T)`
    ListAdd,
    /// `(list, int, T)`
    ListInsert,
    /// `(list, int) -> T`
    ListGet,
    /// `(list, int, T)`
    ListSet,
    ListSize,
    /// `(list, int) -> T`
    ListRemoveAt,
    /// `(list, T) -> int`, or -1.
    ListIndexOf,
    ListClear,
    /// `(list)`: stable and ascending, on numbers, `char`, `boolean`, `String` and enums.
    ListSort,
    /// `(list, (T, T) -> int)`: stable. The comparator may be inconsistent or change the list.
    ListSortBy,

    /// `() -> Map<K, V>`
    MapNew,
    /// `(map, K, V)`
    MapPut,
    /// `(map, K) -> V`: a missing key gives null, or an error where `V` has none.
    MapGet,
    /// `(map, K, V) -> V`
    MapGetOrDefault,
    MapContainsKey,
    /// `(map, K) -> boolean`: whether it was there. The rest keep their order.
    MapRemove,
    MapSize,
    MapClear,
    /// `(map) -> List<K>`, a copy.
    MapKeys,
    /// `(map) -> List<V>`, a copy.
    MapValues,

    StringLength,
    /// `(s, int) -> char`
    StringCharAt,
    /// `(s, int from, int to) -> String`
    StringSubstring,
    /// `(s, String, int from) -> int`, or -1; `from` is clamped.
    StringIndexOf,
    /// `(s, String) -> int`
    StringLastIndexOf,
    StringStartsWith,
    StringEndsWith,
    /// `(s, String) -> int`: the difference of the first unequal `char`s, else of the lengths.
    StringCompareTo,
    /// `(s) -> int`, by Java's formula over `char`s.
    StringHashCode,
    StringToUpperCase,
    StringToLowerCase,
    StringTrim,
    /// `(s, String, String) -> String`
    StringReplace,
    /// `(s, int) -> String`
    StringRepeat,
    /// `(s, String) -> String[]`, at a literal separator, dropping empty pieces at the end as Java
    /// does. An empty separator gives each `char`.
    StringSplit,
    /// `(s) -> char[]`
    StringToCharArray,
    /// `(char[]) -> String`
    StringFromChars,
    /// `(String separator, List<String> or String[]) -> String`
    StringJoin,

    /// `(String) -> number`; bad text is a run-time error.
    ParseInt,
    ParseLong,
    ParseDouble,

    /// `(char) -> boolean`
    CharIsDigit,
    CharIsLetter,
    CharIsWhitespace,
    CharIsUpperCase,
    CharIsLowerCase,
    /// `(char) -> char`
    CharToUpperCase,
    CharToLowerCase,

    /// On `int`, `long` or `double`, by the type of the call.
    Abs,
    Min,
    Max,
    /// On `int` or `long`.
    FloorDiv,
    FloorMod,
    /// `(double) -> long`
    Round,
    /// From here on, `double`s to a `double`.
    Sqrt,
    Cbrt,
    Pow,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Hypot,
    Floor,
    Ceil,
    Signum,
    Random,
}
