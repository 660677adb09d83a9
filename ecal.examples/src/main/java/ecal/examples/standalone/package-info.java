/**
 * The examples again, each as one file to copy: without flags, and without a helper from this module. Each talks to its
 * counterpart here and to the one with flags. Person and math need the classes that protoc generates.
 */
@NullMarked
package ecal.examples.standalone;

import org.jspecify.annotations.NullMarked;
