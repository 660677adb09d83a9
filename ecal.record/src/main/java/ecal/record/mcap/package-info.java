/** The MCAP format. */
@NullMarked
package ecal.record.mcap;

import org.jspecify.annotations.NullMarked;
