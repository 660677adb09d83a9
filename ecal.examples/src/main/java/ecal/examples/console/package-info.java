/** What the examples share in dealing with a terminal: arguments in, harmless text out. */
@NullMarked
package ecal.examples.console;

import org.jspecify.annotations.NullMarked;
