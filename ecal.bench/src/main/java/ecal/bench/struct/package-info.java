/** Measures generated struct accessors beside hand-written {@code MemorySegment} access. */
@NullMarked
package ecal.bench.struct;

import org.jspecify.annotations.NullMarked;
