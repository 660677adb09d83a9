/** Protocol Buffers messages, announced as eCAL's own bindings announce them. */
@NullMarked
package ecal.api.protobuf;

import org.jspecify.annotations.NullMarked;
