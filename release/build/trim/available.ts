/** Whether this Bun has the trimmer, and with it machine code. */
export const CAN_TRIM: boolean = Bun.semver.order(Bun.version, "1.5.0") >= 0;
