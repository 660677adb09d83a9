/** Turns payloads of any announced type into trees and JSON, and text into payloads. */
@NullMarked
package ecal.tools.payload;

import org.jspecify.annotations.NullMarked;
