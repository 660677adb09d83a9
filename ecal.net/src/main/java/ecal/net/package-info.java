/** The transport that the node loads. */
@NullMarked
package ecal.net;

import org.jspecify.annotations.NullMarked;
