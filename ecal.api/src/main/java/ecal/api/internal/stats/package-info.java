/** Measures times without slowing down what it measures. */
@NullMarked
package ecal.api.internal.stats;

import org.jspecify.annotations.NullMarked;
