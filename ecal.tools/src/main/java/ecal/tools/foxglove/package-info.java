/** Serves topics to Foxglove and Lichtblick, over their WebSocket protocol. */
@NullMarked
package ecal.tools.foxglove;

import org.jspecify.annotations.NullMarked;
