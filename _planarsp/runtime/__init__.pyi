from .arrays import (
    CHUNK as CHUNK,
    EXACT_LIMIT as EXACT_LIMIT,
    FAR_AHEAD as FAR_AHEAD,
    MOST_ITEMS as MOST_ITEMS,
    NONE as NONE,
    Arcs as Arcs,
    Array as Array,
    Bytes as Bytes,
    Floats as Floats,
    Indices as Indices,
    Longs as Longs,
    Mask as Mask,
    Records as Records,
    Unsigned as Unsigned,
    aligned_empty as aligned_empty,
    arc_arrays as arc_arrays,
    ensure as ensure,
    index_array as index_array,
    is_untyped as is_untyped,
    position_array as position_array,
    read_only as read_only,
    real_array as real_array,
    require_count as require_count,
    require_vertex_memory as require_vertex_memory,
)
from .buckets import (
    bucket_slots as bucket_slots,
    group_by as group_by,
    inverse as inverse,
    run_of as run_of,
    take as take,
)
from .caches import Cache as Cache, Cached as Cached, Idle as Idle
from .emitters import emit_prefetch as emit_prefetch
from .errors import (
    InfeasibleError as InfeasibleError,
    InputError as InputError,
    InputWarning as InputWarning,
    NegativeCycleError as NegativeCycleError,
    NotPlanarError as NotPlanarError,
    PlanarspError as PlanarspError,
    TooLargeError as TooLargeError,
    VerificationError as VerificationError,
    warn as warn,
)
from .facades import (
    Facade as Facade,
    facade_of as facade_of,
    record_of as record_of,
    with_record as with_record,
)
from .heap import Heap as Heap, push as push, remove_least as remove_least
from .jit import (
    bound as bound,
    compile_from_now as compile_from_now,
    expect_arcs as expect_arcs,
    float_bits as float_bits,
    has_disk_cache as has_disk_cache,
    helper as helper,
    inline as inline,
    instruction as instruction,
    kernel as kernel,
    load_helpers as load_helpers,
    prefetch as prefetch,
    trailing_zeros as trailing_zeros,
    tuple_method as tuple_method,
    unsigned as unsigned,
    unsigned_long as unsigned_long,
    widen as widen,
)
from .job import Job as Job
from .links import components_of as components_of, link_matrix as link_matrix
from .locks import Once as Once, SharedLock as SharedLock
from .memory import (
    address_limit as address_limit,
    available_bytes as available_bytes,
    require_memory as require_memory,
)
from .progress import CompileNotice as CompileNotice, Hook as Hook, Progress as Progress
from .vector_code import (
    FEATURES as FEATURES,
    HAS_MASKS as HAS_MASKS,
    INDEX as INDEX,
    WORD as WORD,
    Cursor as Cursor,
    as_vector as as_vector,
    broadcast as broadcast,
    call_llvm as call_llvm,
    lesser as lesser,
    vector_at as vector_at,
    widened as widened,
)
from .wide import (
    WIDTHS as WIDTHS,
    Numbers as Numbers,
    as_float as as_float,
    empty_numbers as empty_numbers,
    exactly_as as exactly_as,
    filled as filled,
    from_floats as from_floats,
    from_integers as from_integers,
    to_floats as to_floats,
    to_integers as to_integers,
    to_plain_integers as to_plain_integers,
)
