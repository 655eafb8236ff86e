// The printed card on which a person carries a board: a disc with the marker at its centre and the board behind that.

/** A Puck.js in its case. */
export const BOARD_PLACE_MM = 36;
/** The white that the detector needs around a marker, as a share of the marker's side. */
export const QUIET_SHARE = 0.15;
/** As on a robot of the usual size, so that one camera serves both. */
export const CARD_MARKER_MM = 44;

/** The least disc that holds a marker, the white around it and the board. */
export const cardDiameterMm = (markerMm = CARD_MARKER_MM): number =>
  Math.ceil(markerMm * (1 + 2 * QUIET_SHARE) + 2 * BOARD_PLACE_MM);
