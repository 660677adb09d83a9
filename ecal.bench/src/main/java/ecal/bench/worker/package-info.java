/** The Java processes that the benchmark measures: this library, Aeron and the floor. */
@NullMarked
package ecal.bench.worker;

import org.jspecify.annotations.NullMarked;
