/** The recorder that eCAL Rec controls on each host, behind {@code ecal record --serve}. */
@NullMarked
package ecal.tools.recclient;

import org.jspecify.annotations.NullMarked;
