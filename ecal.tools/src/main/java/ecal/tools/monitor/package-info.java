/** The browser monitor: a read-only HTTP server on loopback, and the answers that its page asks for. */
@NullMarked
package ecal.tools.monitor;

import org.jspecify.annotations.NullMarked;
