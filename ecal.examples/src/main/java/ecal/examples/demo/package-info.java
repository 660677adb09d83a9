/** Streams large frames between two processes, copied and zero-copy, and compares the two. */
@NullMarked
package ecal.examples.demo;

import org.jspecify.annotations.NullMarked;
