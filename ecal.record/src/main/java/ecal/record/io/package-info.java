/** Bytes: checked reading of untrusted files, and writing. */
@NullMarked
package ecal.record.io;

import org.jspecify.annotations.NullMarked;
