/** Sends and receives a protobuf message. */
@NullMarked
package ecal.examples.person;

import org.jspecify.annotations.NullMarked;
