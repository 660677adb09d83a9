/** The table of peers, matching by name, and the thread that announces this node. */
@NullMarked
package ecal.api.internal.discovery;

import org.jspecify.annotations.NullMarked;
