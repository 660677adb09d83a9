/** What a recording holds, whatever its format. */
@NullMarked
package ecal.record.model;

import org.jspecify.annotations.NullMarked;
