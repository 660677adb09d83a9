/** Sends and receives text. */
@NullMarked
package ecal.examples.hello;

import org.jspecify.annotations.NullMarked;
