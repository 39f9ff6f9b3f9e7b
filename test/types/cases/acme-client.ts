interface Disk {
  readonly label: string;
  readonly gb: number;
  readonly serial: string;
  readonly attachedAt: Date;
}

export interface Server {
  readonly id: string;
  readonly name: string;
  readonly zone: string;
  readonly size: "small" | "large";
  readonly tags?: Readonly<Record<string, string>>;
  readonly disks: readonly Disk[];
  readonly status: "starting" | "ready";
}

interface ServerRequest {
  name: string;
  zone: string;
  size?: "small" | "large";
  tags?: Record<string, string> | null;
  password?: string | null;
  disks?: { label: string; gb: number }[] | null;
}

export declare class AcmeClient {
  constructor(endpoint: string, token: string);
  createServer(request: ServerRequest, signal?: AbortSignal): Promise<{ id: string }>;
  waitUntilReady(id: string, signal?: AbortSignal): Promise<Server>;
  findServer(id: string): Promise<Server | null>;
  updateServer(id: string, request: Partial<ServerRequest>): Promise<Server>;
  deleteServer(id: string): Promise<void>;
  listServers(zone: string | null): AsyncIterable<Server>;
}
