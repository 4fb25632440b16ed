import { handleApi } from "@/lib/api/handle";
import { getServices } from "@/lib/services";

const handle = (request: Request): Promise<Response> => handleApi(getServices(), request);

// Every method, so that a wrong one gets the API's own error.
export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
