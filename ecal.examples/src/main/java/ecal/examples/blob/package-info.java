/** Sends and receives raw bytes. */
@NullMarked
package ecal.examples.blob;

import org.jspecify.annotations.NullMarked;
