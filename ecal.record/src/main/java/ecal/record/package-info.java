/** Recording, reading, converting and playing messages. */
@NullMarked
package ecal.record;

import org.jspecify.annotations.NullMarked;
