/** {@code ecal metrics}: the running system for Prometheus. */
@NullMarked
package ecal.tools.metrics;

import org.jspecify.annotations.NullMarked;
