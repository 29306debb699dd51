"""The private ground under the four packages.

This door is the runtime's: compiling, threads, progress, errors, memory and checks of arrays.
`weights`, `classic` and `units` are the floor of the classic searches, and have doors of their own.
"""

from typing import TYPE_CHECKING

from _planarsp.doors import open_door

if TYPE_CHECKING:
    from _planarsp.arrays import (
        CHUNK,
        EXACT_LIMIT,
        MOST_ITEMS,
        NONE,
        Arcs,
        Array,
        Bytes,
        Floats,
        Indices,
        Longs,
        Mask,
        Records,
        Unsigned,
        aligned_empty,
        arc_arrays,
        ensure,
        index_array,
        is_untyped,
        position_array,
        read_only,
        real_array,
        require_count,
        require_vertex_memory,
    )
    from _planarsp.backend_info import FUNCTIONS
    from _planarsp.buckets import bucket_slots, fill_buckets, group_by, inverse, run_of, take
    from _planarsp.caches import Cache, Cached
    from _planarsp.emitters import emit_prefetch
    from _planarsp.errors import (
        InfeasibleError,
        InputError,
        InputWarning,
        NegativeCycleError,
        NotPlanarError,
        PlanarspError,
        TooLargeError,
        VerificationError,
        warn,
    )
    from _planarsp.facades import Facade, facade_of, record_of, with_record
    from _planarsp.heap import Heap, offer, remove_least
    from _planarsp.jit import (
        as_signed,
        as_word,
        bound,
        compile_from_now,
        expect_arcs,
        float_bits,
        has_disk_cache,
        helper,
        inline,
        instruction,
        kernel,
        prefetch,
        trailing_zeros,
        tuple_method,
        unsigned,
        unsigned_long,
        widen,
    )
    from _planarsp.job import Job
    from _planarsp.locks import Once, SharedLock
    from _planarsp.memory import available_bytes, require_memory
    from _planarsp.progress import CompileNotice, Hook, Progress
    from _planarsp.vector_code import (
        FEATURES,
        HAS_MASKS,
        INDEX,
        WORD,
        Cursor,
        as_vector,
        broadcast,
        call_llvm,
        lesser,
        vector_at,
        widened,
    )
    from _planarsp.wide import (
        WIDTHS,
        Numbers,
        empty_numbers,
        exactly_as,
        filled,
        from_floats,
        from_integers,
        to_floats,
        to_integers,
        to_narrowest,
    )

open_door(__name__)
