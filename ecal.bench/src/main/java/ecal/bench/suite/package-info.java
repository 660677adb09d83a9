/** The scenarios of the benchmark, and the command that starts, pins and drives their processes. */
@NullMarked
package ecal.bench.suite;

import org.jspecify.annotations.NullMarked;
