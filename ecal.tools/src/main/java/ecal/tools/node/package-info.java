/** The {@code ecal node} and {@code ecal log} commands. */
@NullMarked
package ecal.tools.node;

import org.jspecify.annotations.NullMarked;
