/** Nodes beside recorded traffic of eCAL 5.12. */
@NullMarked
package ecal.tests.ecal5;

import org.jspecify.annotations.NullMarked;
