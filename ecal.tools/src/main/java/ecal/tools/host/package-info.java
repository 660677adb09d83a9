/** The commands about this machine's set-up: {@code config}, {@code doctor} and {@code clean}. */
@NullMarked
package ecal.tools.host;

import org.jspecify.annotations.NullMarked;
