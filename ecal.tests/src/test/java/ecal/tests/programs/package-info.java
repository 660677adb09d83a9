/** Runs the examples as their users do, and checks what a process leaves behind. */
@NullMarked
package ecal.tests.programs;

import org.jspecify.annotations.NullMarked;
