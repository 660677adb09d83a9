/** Measures how the cost of a node grows with its topics, its messages and its peers. */
@NullMarked
package ecal.bench.scale;

import org.jspecify.annotations.NullMarked;
