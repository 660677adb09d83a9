/** The two programs that measure overlapping service calls. */
@NullMarked
package ecal.bench.calls;

import org.jspecify.annotations.NullMarked;
