/** What all commands share: options, the node, output and exit codes. */
@NullMarked
package ecal.tools.cli;

import org.jspecify.annotations.NullMarked;
