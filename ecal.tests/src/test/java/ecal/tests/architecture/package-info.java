/** The rules for modules and packages, checked on the compiled classes. */
@NullMarked
package ecal.tests.architecture;

import org.jspecify.annotations.NullMarked;
