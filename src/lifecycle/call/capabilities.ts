/** What the Terraform behind a request can take. */
export interface Capabilities {
  readonly deferralAllowed: boolean;
  readonly writeOnlyAttributesAllowed: boolean;
  readonly computedBlocksAllowed: boolean;
}

export const NO_CAPABILITIES: Capabilities = {
  deferralAllowed: false,
  writeOnlyAttributesAllowed: false,
  computedBlocksAllowed: false,
};
