/** The process of the bridge scenario. It answers on stdout, as the other workers do. */
@NullMarked
package ecal.bench.bridge;

import org.jspecify.annotations.NullMarked;
