/** How values become payload bytes and back. Implement these interfaces for a format of your own. */
@NullMarked
package ecal.api.codec;

import org.jspecify.annotations.NullMarked;
