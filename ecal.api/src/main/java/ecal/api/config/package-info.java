/** The settings of nodes, publishers and subscribers. Each is immutable: a method with an argument returns a changed copy, or throws IllegalArgumentException for a value that is not allowed. */
@NullMarked
package ecal.api.config;

import org.jspecify.annotations.NullMarked;
